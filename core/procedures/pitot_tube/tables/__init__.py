"""The tables and plots of the record and the certificate."""
