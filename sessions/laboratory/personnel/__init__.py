"""The staff list at work: passphrases, the list that a bench trusts, changes to it, and whom it vouches for."""
