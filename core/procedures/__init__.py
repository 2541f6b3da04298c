"""One folder per procedure: model, steps, evaluation, and an example for the demo."""
