from macsim.cli import main

main()
