version: "2"

linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - gocognit
    - gocritic
    - intrange
    - lll
    - misspell
    - nolintlint
    - revive
    - thelper
    - unconvert
    - unparam
    - usetesting
  settings:
    errcheck:
      # Printing to a terminal or a buffer has no better place to report a failure.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    gocognit:
      min-complexity: 35
    lll:
      line-length: 140
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      # Imports run one way: cmd -> bindings -> (runtime, stdlib, solvers), and stdlib -> solvers.
      rules:
        solvers:
          files: ["${base-path}/solvers/**", "!$test"]
          deny:
            - { pkg: github.com/d5/tengo, desc: only runtime and bindings import Tengo }
            - { pkg: github.com/tscript/tscript/runtime, desc: solvers is a plain Go library }
            - { pkg: github.com/tscript/tscript/bindings, desc: solvers is a plain Go library }
            - { pkg: github.com/tscript/tscript/stdlib, desc: solvers is a plain Go library }
            - { pkg: os, desc: solvers does no I/O }
        stdlib:
          files: ["${base-path}/stdlib/**"]
          deny:
            - { pkg: github.com/d5/tengo, desc: only runtime and bindings import Tengo }
            - { pkg: github.com/tscript/tscript/runtime, desc: stdlib stands below the language }
            - { pkg: github.com/tscript/tscript/bindings, desc: stdlib stands below the language }
        runtime:
          files: ["${base-path}/runtime/**", "!$test"]
          deny:
            - { pkg: github.com/tscript/tscript/bindings, desc: runtime knows no teletraffic }
            - { pkg: github.com/tscript/tscript/stdlib, desc: runtime knows no teletraffic }
            - { pkg: github.com/tscript/tscript/solvers, desc: runtime knows no teletraffic }
        hosts:
          files: ["${base-path}/cmd/**", "${base-path}/scripts/**"]
          deny:
            - { pkg: github.com/d5/tengo, desc: only runtime and bindings import Tengo }
            - { pkg: github.com/tscript/tscript/solvers, desc: hosts reach the solvers through bindings }
        core-bindings:
          files: ["${base-path}/bindings/**", "!${base-path}/bindings/files/**", "!$test"]
          deny:
            - { pkg: github.com/tscript/tscript/stdlib/trace, desc: files are bound in bindings/files }
            - { pkg: github.com/tscript/tscript/stdlib/chart, desc: files are bound in bindings/files }
            - { pkg: github.com/tscript/tscript/stdlib/report, desc: files are bound in bindings/files }
            - { pkg: github.com/tscript/tscript/stdlib/store, desc: files are bound in bindings/files }

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
