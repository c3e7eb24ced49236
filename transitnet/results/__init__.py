"""What a call returns: frozen values that print, plot, write and pickle.

A result is made from a stage's answer and a ``Call``. It computes no cost, and knows no study.
"""
