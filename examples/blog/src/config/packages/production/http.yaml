parameters:
  env(HOST): 0.0.0.0

http:
  host: '%env(HOST)%'
