"""What shakes it: records, pulses and stochastic models."""
