"""The pages for what a laboratory shares: standards, staff, customers and marks."""
