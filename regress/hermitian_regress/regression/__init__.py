"""The regression: codes × cores × tests, and its reports."""
