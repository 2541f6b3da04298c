"""Controlled-release emission facility."""
