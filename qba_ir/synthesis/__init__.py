"""Making gates. Each synthesiser stands beside the prediction of its cost."""
