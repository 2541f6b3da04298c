"""The Digital Calibration Certificate, in PTB's schema 3.3.0."""
