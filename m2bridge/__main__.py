from m2bridge.cli.main import main

main()
