"""Fault injection: does the regression notice a single wrong gate?"""
