"""The Python API, which the command line and the web page are built on.

``transitnet`` exports its public names. Importing this package alone loads no library.
"""
