module github.com/tscript/tscript/scripts/bench

go 1.26.0

require github.com/expr-lang/expr v1.18.1
