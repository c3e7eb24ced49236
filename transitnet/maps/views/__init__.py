"""Results as things to draw: values with their colours, a headline and a few figures."""
