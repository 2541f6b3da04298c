"""Fuel consumption meter."""
