"""Bunsen-Schilling gas relative density meter."""
