- format: 1
#< does not hold keys | format: 1
