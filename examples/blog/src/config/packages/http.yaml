parameters:
  env(PORT): '3000'

http:
  port: '%env(int:PORT)%'
