#!/usr/bin/env bash
# Installs or upgrades radsafe on Raspberry Pi OS or OpenPlotter. With --uninstall, removes it.
# The configuration and the state are always kept.
set -euo pipefail
umask 022

clone=$(cd "$(dirname "$0")/.." && pwd)
home=/opt/radsafe
config=/etc/radsafe/radsafe.yaml
example=$clone/config/minimal.yaml
state=/var/lib/radsafe
unit=/etc/systemd/system/radsafe.service
command=/usr/local/bin/radsafe
# The system's own, since the service cannot see into anyone's home folder.
python=/usr/bin/python3

fail() {
  printf '%s\n    Fix: %s\n' "$1" "$2" >&2
  exit 1
}

systemd_is_running() { [ -d /run/systemd/system ]; }

install_packages() {
  "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null ||
    fail "radsafe needs Python 3.11 or later." "Upgrade to Raspberry Pi OS Bookworm or OpenPlotter 4."
  local wanted=()
  "$python" -c 'import ensurepip' 2>/dev/null || wanted+=(python3-venv)
  if ! "$python" -c 'import importlib.util as u, sys; sys.exit(not u.find_spec("lgpio"))' &&
    apt-cache show python3-lgpio >/dev/null 2>&1; then
    wanted+=(python3-lgpio)
  fi
  if [ ${#wanted[@]} -gt 0 ]; then
    apt-get update -qq
    apt-get install -y -qq "${wanted[@]}"
  fi
}

# Built beside the old one, so that a failed download leaves the running monitor as it was.
install_program() {
  mkdir -p "$home"
  local venv
  venv=$(mktemp -d "$home/venv.XXXXXX")
  chmod 755 "$venv"
  # The system's packages are visible for the sake of lgpio, which has no wheel for every Pi.
  if ! { "$python" -m venv --system-site-packages "$venv" &&
    "$venv/bin/pip" install --quiet --prefer-binary --no-warn-conflicts "${clone}[nmea2000,gpio]" &&
    "$venv/bin/radsafe" --version; }; then
    rm -rf "$venv"
    fail "The download or the build failed. Nothing was changed." "Check the Pi's internet connection and its date."
  fi
  ln -sfn "$venv" "$home/venv"
  ln -sfn "$home/venv/bin/radsafe" "$command"
}

remove_old_programs() {
  for old in "$home"/venv.*; do
    [ "$old" = "$(readlink "$home/venv")" ] || rm -rf "$old"
  done
}

# SocketCAN needs no group. A USB gateway needs dialout.
install_user() {
  id radsafe >/dev/null 2>&1 ||
    useradd --system --user-group --home-dir "$state" --no-create-home --shell /usr/sbin/nologin radsafe
  for group in gpio dialout; do
    if getent group "$group" >/dev/null; then usermod --append --groups "$group" radsafe; fi
  done
  install -d -m 750 "$state"
  chown -R radsafe:radsafe "$state"
}

install_config() {
  install -d -m 755 "$(dirname "$config")"
  [ -e "$config" ] || install -m 640 "$example" "$config"
  chgrp radsafe "$config"
  if cmp -s "$example" "$config" && [ -t 0 ]; then
    printf '\nNow describe the boat.\n'
    "$command" init --force "$config" || true
  fi
}

start() {
  if cmp -s "$example" "$config"; then
    printf '\nInstalled, but NOT monitoring: %s is only an example.\n' "$config"
    echo "Describe your boat with: sudo radsafe init --force"
  elif ! "$command" check "$config"; then
    fail "Installed, but the service was not restarted." "Mend the file as above, and run this again."
  elif systemd_is_running; then
    systemctl enable --quiet radsafe
    systemctl restart radsafe
    printf '\nMonitoring. Next: sudo radsafe doctor %s\n' "$config"
  else
    printf '\nInstalled, but NOT monitoring: systemd is not running here.\n'
  fi
}

uninstall() {
  if systemd_is_running && [ -e "$unit" ]; then systemctl disable --now --quiet radsafe; fi
  rm -rf "$home" "$unit" "$command"
  if systemd_is_running; then systemctl daemon-reload; fi
  # The user's number may be given to another, who must not get the token.
  if [ -d "$state" ]; then chown -R root:root "$state"; fi
  if [ -e "$config" ]; then chgrp root "$config"; fi
  if id radsafe >/dev/null 2>&1; then userdel radsafe; fi
  echo "Uninstalled. The configuration in $(dirname "$config") and the log in $state are kept."
}

case "${1:-}" in
  "" | --uninstall) ;;
  *) fail "Unknown argument: $1" "Give none to install or upgrade, or --uninstall." ;;
esac
[ "$(id -u)" = 0 ] || fail "This needs root." "Run: sudo $0 ${1:-}"

if [ "${1:-}" = --uninstall ]; then
  uninstall
  exit
fi
install_packages
install_program
install_user
install -D -m 644 "$clone/deploy/radsafe.service" "$unit"
if systemd_is_running; then systemctl daemon-reload; fi
install_config
start
remove_old_programs
