package admin

import (
	"embed"
	"net/http"
	"path"
)

//go:embed console
var consoleFiles embed.FS

// consolePolicy lets the page load only its own files and talk only to its node.
// With Trusted Types and no policy, the browser refuses to parse a string as markup.
const consolePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// consoleMedia does not depend on the system's table, which on Windows may be wrong.
var consoleMedia = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

func consoleRoutes() []route {
	return []route{
		{
			method: http.MethodGet, path: "/{$}", summary: "The console", access: public, status: http.StatusOK, media: "text/html",
			serve: func(_ *Server, w http.ResponseWriter, _ *http.Request) error { return serveConsole(w, "index.html") },
		},
		{
			method: http.MethodGet, path: "/console/{file}", summary: "The console's scripts and styles", access: public, status: http.StatusOK, media: "*/*",
			serve: func(_ *Server, w http.ResponseWriter, req *http.Request) error {
				return serveConsole(w, req.PathValue("file"))
			},
		},
	}
}

func serveConsole(w http.ResponseWriter, name string) error {
	data, err := consoleFiles.ReadFile("console/" + name)
	if err != nil {
		return refusal(http.StatusNotFound, "the console has no file %.64q", name)
	}
	w.Header().Set("Content-Security-Policy", consolePolicy)
	w.Header().Set("Referrer-Policy", "same-origin")
	writeFile(w, consoleMedia[path.Ext(name)], data)
	return nil
}
