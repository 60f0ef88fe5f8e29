"""Plain text to designation and back."""
