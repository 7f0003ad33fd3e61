```yaml
#< YAML syntax | lines of backticks
format: 1
```
