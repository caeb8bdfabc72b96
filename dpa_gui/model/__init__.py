"""The state of the application, from the typed text to the shapes of one moment. No widgets."""
