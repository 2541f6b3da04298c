"""Stopwatch, serial links, wire protocols and simulators. Nothing here is public API."""
