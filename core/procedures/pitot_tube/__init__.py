"""S-type pitot tube. The text's formula images are lost; the formulas here are reconstructed from its symbols."""
