storage:
  driver: memory
