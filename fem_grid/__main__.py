from fem_grid.cli.app import main

if __name__ == "__main__":
    main()
