"""The regression: codes × cores × tests on pytest, and its reports."""
