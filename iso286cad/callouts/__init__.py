"""What a site means, what it becomes, and the proof. Files are seen only as a `Drawing`."""
