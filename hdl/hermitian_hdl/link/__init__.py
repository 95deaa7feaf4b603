"""The blocks that the transmitter and the receiver put around a bare core. Their reference is
`hermitian.link`."""
