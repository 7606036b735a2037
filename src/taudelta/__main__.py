from taudelta.cli import main

main()
