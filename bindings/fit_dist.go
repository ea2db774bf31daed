package bindings

import (
	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/fit"
)

const fitValuesSample = distSample + ".sample(500)"

func fitDistFunc() runtime.Func {
	return runtime.Func{
		Name: "dist", Returns: "dist", Example: "fit.dist(" + fitValuesSample + `, "lomax")`,
		Help: "The distribution of a family under which the values are most likely. " +
			"It warns if they plainly follow another; `fit.quality` measures the fit, and `fit.compare` ranks the families.",
		Params: []runtime.Param{
			{Name: "x", Kind: runtime.Numbers, Help: "The values, such as gaps, sizes or holding times."},
			{Name: "family", Choices: fit.Families(), Help: "The name of its constructor in `dist`."},
			{Name: "options", Keys: []runtime.Param{{Name: "phases", Kind: runtime.Integer, Range: "[1, 64]", Optional: true, Single: true,
				Help: "How many exponentials a hyperexponential distribution mixes: 2 to 8, and by default 2. " +
					"For a phase-type one, the most phases: by default 4."}}},
		},
		Run: func(c *runtime.Call) (any, error) {
			return fit.Dist(bind.Context(c), c.Floats("x"), c.Text("family"), fit.DistOptions{Phases: c.Int("phases")})
		},
	}
}
