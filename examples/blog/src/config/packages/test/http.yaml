http:
  port: 0
