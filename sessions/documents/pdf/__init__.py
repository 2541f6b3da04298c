"""The raw record and the certificate as PDF/A. Python decides what is said; the Typst templates, how it looks."""
