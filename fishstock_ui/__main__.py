from fishstock_ui.cli import main

main()
