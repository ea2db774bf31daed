package runtime

import "context"

// Module is a set of functions that scripts import by name. An engine never
// changes a module, so engines may share one.
type Module struct {
	Name  string
	Help  string
	Funcs []Func
	// Types are the kinds of value that the module adds to the language.
	Types []Type
	// Source makes this a module written in Tengo. Funcs then have no Run: they
	// describe what it exports, and check the arguments of each call.
	Source string
	// Collect gathers the results of a function that was given a list in place
	// of one number. One module supplies it for the whole engine; without any,
	// the results form an array.
	Collect func(param string, values []float64, results []any) (any, error)
	// Gather is Collect for a call with any number of lists, and takes its place.
	// Without it, Collect hears of the first list alone.
	Gather func(params []string, values [][]float64, results []any) (any, error)
	// Quantity reads text such as "20 ms" that is given where a number is wanted.
	// One module supplies it for the whole engine; without any, text is refused.
	Quantity func(p Param, text string) (float64, error)
	// Pure promises that the functions keep no memory but in their results and
	// arguments. What a function of another module allocates counts as the host's
	// memory, not the script's, if the function gives only a number or a text.
	Pure bool
	// Around, if set, encloses each run on the goroutine that does its work, and
	// must call work once. It lets a module stop Go code that takes no context:
	// a panic with an error that wraps ctx.Err() counts as the cancellation.
	Around func(ctx context.Context, work func() error) error
}

// Func declares a function or a method.
type Func struct {
	Name string
	// Help starts with one sentence that can stand alone in a list.
	Help string
	// Example is code that runs as it stands, with every module imported.
	Example string
	// Params are the positional parameters.
	Params []Param
	// Returns is the kind of the result when no list stands in for a number: Map
	// for a record, and Nothing if there is none. Help and completion use it.
	Returns Kind
	// Run computes the result from arguments that have been checked.
	Run func(*Call) (any, error)
	// Numeric may replace Run for a quick, pure function of numbers alone, which
	// a [Formula] then calls at full speed. It must not keep args. Beside a Run,
	// the last parameter may be a map of options, and Numeric serves a formula
	// that leaves the map out.
	Numeric func(args []float64) (float64, error)
	// Input marks a function whose arguments are the name, default and help of
	// one of the script's inputs, which [Program.Inputs] then lists.
	Input bool
}

// Kind says what a parameter accepts: one of the constants, the name of a
// [Type], or several of these joined by "|". The zero Kind is Number.
type Kind string

// The built-in kinds, with the Go type that [Call.Value] gives for each.
const (
	Number   Kind = "number"   // float64
	Integer  Kind = "integer"  // int; a whole float is accepted
	Text     Kind = "text"     // string
	Bool     Kind = "bool"     // bool
	Numbers  Kind = "numbers"  // []float64, which must not be changed
	Matrix   Kind = "matrix"   // [][]float64, with rows of one length
	List     Kind = "list"     // []any
	Map      Kind = "map"      // Record
	Callable Kind = "function" // *Function
	Any      Kind = "any"      // as in the package comment
	Nothing  Kind = "nothing"  // nil; only for a result
)

// Param declares a parameter, or a key of a map of options.
//
// A list given for a Number or an Integer calls the function once for each
// element, and several lists of one length go element by element; see [Module.Gather].
type Param struct {
	Name string
	Help string
	Kind Kind
	// Range bounds a number, or each of several, as an interval such as "(0, 1]"
	// or "[0, inf)". Without it a number need only be finite.
	Range string
	// Unit says what a number measures, for [Module.Quantity].
	Unit string
	// Choices are the only texts accepted. They imply the kind Text.
	Choices []string
	// Default is the value when the argument is left out.
	Default any
	// Optional allows leaving out an argument that has no default.
	Optional bool
	// Single refuses a list for a Number or an Integer.
	Single bool
	// Variadic lets the last parameter take the remaining arguments, as a List.
	Variadic bool
	// Keys makes the parameter a map of options. A [Call] finds them by their own
	// names. The map may be left out if every key may. Kind may offer other kinds
	// beside Map.
	Keys []Param
}

// Type declares a kind of script value that wraps an immutable Go value.
// Functions take and return the Go value itself. Only Name and Holds are needed.
//
// A Type without Holds adds its Methods to the type of that name.
type Type struct {
	Name string
	Help string
	// Holds reports whether a Go value is of this type. See [Is].
	Holds func(v any) bool
	// From converts an argument of another type, or returns false.
	From func(v any) (any, bool)
	// Methods find their value in [Call.Self].
	Methods []Func
	// Fields lists the value's fields. Where a method has the same name, v.name
	// is the field and v.name() the method, so a new method breaks no script.
	Fields func(v any) Record
	// Text is how the value prints. The default uses package fmt.
	Text func(v any) string
	// Show, if set, replaces Text for a value that is printed by itself.
	Show func(v any, terminal Terminal) string
	// Forms write the value for a display that shows more than text, such as a
	// notebook. A key is a media type, such as "text/html" or "image/svg+xml".
	Forms map[string]func(v any) (string, error)
	// Len and At make the value a sequence, and Slice lets it be sliced.
	Len   func(v any) int
	At    func(v any, i int) any
	Slice func(v any, low, high int) any
	// Numbers lets the value serve as a list of numbers.
	Numbers func(v any) []float64
	// Scalar lets the value serve as a number.
	Scalar func(v any) float64
	// Operate computes a op b, for an operator such as "+" or "<", where a or b
	// is of this type. It returns nil for an operation that it does not have.
	Operate func(op string, a, b any) (any, error)
	// Equal compares two values of this type for ==. The default compares their
	// Numbers if they have no Fields, and otherwise is reflect.DeepEqual.
	Equal func(a, b any) bool
	// Bytes is the memory that the value holds, which counts towards the limit.
	Bytes func(v any) int64
	// Plain gives the value as JSON should hold it. The default is its Numbers,
	// else its Fields, else its Text.
	Plain func(v any) any
}

// Is reports whether v is a T. It serves as a Type's Holds: Is[dist.Dist].
func Is[T any](v any) bool {
	_, ok := v.(T)
	return ok
}

// Terminal describes where printed text goes.
type Terminal struct {
	Width, Height  int // in characters; 0 if unknown
	Color, Unicode bool
}
