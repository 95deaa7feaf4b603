"""The encoders to compare with, in the cores' own stream shell and in the polynomial basis."""
