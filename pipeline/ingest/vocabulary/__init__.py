"""The words by which columns and cells are recognised: a TOML file for each language and each publisher."""
