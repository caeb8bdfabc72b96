from dpa_gui.main import main

raise SystemExit(main())
