"""Tables, comparisons, figures and pages, made from stored results. No model is known by name."""
