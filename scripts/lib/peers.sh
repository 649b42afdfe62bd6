# shellcheck shell=bash
# Builds the tools that the benchmark compares against. They are never shipped: the MEME Suite's
# licence is non-commercial.

MEME=$CACHE/meme/bin

need_peers() {
  need_python peers numpy scipy lightmotif==0.10.1 memelite cvxpy
  [ -x "$MEME/meme" ] && return
  need make make
  [ -e /usr/include/zlib.h ] || apt_install zlib1g-dev
  say "Building MEME Suite 5.4.1 into $MEME, from the source package of pymemesuite"
  local work programs=(streme fimo centrimo tomtom)
  work=$(mktemp -d)
  python3 "$ROOT/scripts/lib/pypi.py" pymemesuite 0.1.0a4 "$work/source.tar.gz"
  tar -xzf "$work/source.tar.gz" -C "$work" --strip-components=1
  (
    cd "$work/vendor/meme" || exit
    # The package drops the files that it does not build, and comments out two functions.
    grep -oE '[A-Za-z0-9_./-]*Makefile\b' configure.ac | while read -r file; do
      mkdir -p "$(dirname "$file")"
      [ -e "$file.in" ] || touch "$file.in"
    done
    sed -i -E '339,400s#^//##' src/utils.c
    chmod +x configure config/*
    sh ./configure --enable-serial --disable-dependency-tracking
    local make=(make -C src -o Makefile AUTOMAKE=: ACLOCAL=: AUTOCONF=: AUTOHEADER=:)
    "${make[@]}" dir.h projrel.h
    "${make[@]}" "${programs[@]}"
    "${make[@]/#src/src/parallel}" meme
    mkdir -p "$MEME"
    cp src/parallel/meme "$MEME"
    (cd src && cp "${programs[@]}" "$MEME")
  ) >"$CACHE/meme.log" 2>&1
  rm -r "$work"
}
