#!/usr/bin/env bash
# Installs what test/desktop needs, unless it is there: Debian's packages, and VS Code with a browser driver in a
# cache folder. It prints that folder.
set -euo pipefail
exec 3>&1 >&2

missing=()
for need in chromium Xvfb:xvfb xfce4-panel xfconf-query:xfconf xdotool dbus-daemon dbus-send:dbus-bin xterm \
  import:imagemagick; do
  command -v "${need%:*}" >/dev/null || missing+=("${need#*:}")
done
[ -e /usr/share/fonts/truetype/dejavu/DejaVuSans.ttf ] || missing+=(fonts-dejavu-core)
if [ ${#missing[@]} -gt 0 ]; then
  as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3 "${missing[@]}"
fi

# code-server is VS Code for a browser. It needs a newer Node than dirtygit does.
packages=(code-server@4.139.1 playwright-core@1.66.1 "editor-node@npm:node-linux-$(node -p process.arch)@24.24.0")
tools=${XDG_CACHE_HOME:-$HOME/.cache}/dirtygit-checks/$(cksum <<<"${packages[*]}" | cut -d' ' -f1)
if [ ! -e "$tools/installed" ]; then
  rm -rf "$tools"
  mkdir -p "$tools"
  echo '{}' >"$tools/package.json"
  install=(npm install --ignore-scripts --no-audit --no-fund --no-bin-links --loglevel=error --fetch-retries=5)
  "${install[@]}" --prefix "$tools" --save-exact "${packages[@]}"
  "${install[@]}" --prefix "$tools/node_modules/code-server/lib/vscode" --omit=dev
  touch "$tools/installed"
fi
echo "$tools" >&3
