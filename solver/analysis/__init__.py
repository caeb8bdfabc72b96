"""What is true of a problem and of a run, found without the method that is being judged."""
