"""The bench and the scoreboards of the transmitter and the receiver. They load the model."""
