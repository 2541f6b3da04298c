"""The serial instruments of this bench, and setting one up."""
