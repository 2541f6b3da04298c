"""Approvals of calbench 0.1.0, whose files hold only results and a verdict.

The labels, limits and deviations here are edition 1's. They describe issued certificates, so they never change.
"""
