import sys

if __name__ == "__main__":
    try:
        from maskengine.cli.main import main
    except ModuleNotFoundError as missing:
        print(f"error: {missing}", file=sys.stderr)
        sys.exit(2)
    main()
