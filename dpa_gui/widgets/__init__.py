"""Small widgets that know nothing of problems or runs."""
