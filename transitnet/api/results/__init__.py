"""What a study's questions return: a class a kind of answer."""
