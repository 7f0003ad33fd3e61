format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
# ^ needs the key 'ref' | add 'ref:'
    kind: limit
    unit: dBW/4kHz
    formula: 1
