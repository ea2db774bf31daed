package report

import (
	"cmp"
	"strings"
)

func (r Run) write(p *page) {
	p.put("<section class=\"run\">\n<h2>Repeating this run</h2>\n")
	if len(r.Command) > 0 {
		words := make([]string, len(r.Command))
		for i, word := range r.Command {
			words[i] = shellWord(word)
		}
		Code(strings.Join(words, " ")).write(p)
	}
	p.put("<dl>\n<dt>Version</dt><dd>%s</dd>\n<dt>Seed</dt><dd>%s</dd>\n", r.Version, r.Seed)
	if len(r.Parameters) > 0 {
		p.put("<dt>Parameters</dt>\n")
	}
	for _, parameter := range r.Parameters {
		p.put("<dd><code>%s = %s</code></dd>\n", parameter.Name, parameter.Value)
	}
	writeFiles(p, "Scripts", r.Scripts)
	writeFiles(p, "Inputs", r.Inputs)
	p.put("</dl>\n</section>\n")
}

func writeFiles(p *page, term string, files []File) {
	if len(files) > 0 {
		p.put("<dt>%s</dt>\n", term)
	}
	for _, f := range files {
		p.put("<dd>%s<br><code>SHA-256 %s</code></dd>\n", f.Name, cmp.Or(f.SHA256, "unknown"))
	}
}

// shellWord quotes a word for a POSIX shell, unless it needs no quotes.
func shellWord(word string) string {
	const safe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/@"
	if word != "" && strings.Trim(word, safe) == "" {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
