from fixrec.cli import main

raise SystemExit(main())
