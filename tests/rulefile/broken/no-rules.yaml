format: 1
document: {id: T-1}
rules: {}
#      ^ has no rules | at least one
