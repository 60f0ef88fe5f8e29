"""What we add to a drawing."""
