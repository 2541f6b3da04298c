"""What a stored file holds. Files in laboratories depend on every name here."""
