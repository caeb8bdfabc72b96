from solver.commands.main import main

raise SystemExit(main())
