parameters:
  env(AUTHOR_TOKEN): development
  env(DATA_DIR): .data
