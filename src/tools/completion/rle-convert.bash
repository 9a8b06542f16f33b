# Made by scripts/dev/document-flags from src/tools/text/flags.def. Do not edit.
_rle_convert() {
    local word=$2 previous=$3 choices
    # Bash makes a word of the "=" between a flag and its value.
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $word == = ]] && word=
    COMPREPLY=()
    case $previous in
    --deny) choices=$("$1" --list-codes 2>/dev/null | cut -d ' ' -f 1) ;;
    --allow) choices=$("$1" --list-codes 2>/dev/null | cut -d ' ' -f 1) ;;
    --format) choices='rle-dib bmp dib avi utah tbmp pe mohawk rle-dib-2007 pcx tga icon' ;;
    --include) compopt +o default; return ;;
    --exclude) compopt +o default; return ;;
    --to) choices='png rgba rle-dib' ;;
    --compression) compopt +o default; return ;;
    --tint) compopt +o default; return ;;
    --background) compopt +o default; return ;;
    --size) compopt +o default; return ;;
    --dpi) compopt +o default; return ;;
    --image) compopt +o default; return ;;
    --slices) compopt +o default; return ;;
    --max-bytes) compopt +o default; return ;;
    --max-pixels) compopt +o default; return ;;
    --max-side) compopt +o default; return ;;
    --max-total-pixels) compopt +o default; return ;;
    --max-images) compopt +o default; return ;;
    --max-work) compopt +o default; return ;;
    --max-unchecked) compopt +o default; return ;;
    --max-outputs) compopt +o default; return ;;
    --max-output-bytes) compopt +o default; return ;;
    -j | --jobs) compopt +o default; return ;;
    --sandbox) choices='auto require off' ;;
    --explain) choices=$("$1" --list-codes 2>/dev/null | cut -d ' ' -f 1) ;;
    *)
        [[ $word == -* ]] || return
        choices='--policy --strict --deny --allow --format --all-bitmaps --skip-unsupported
            --baseline --allow-empty --include --exclude --follow-links --files-from --null
            --framed --palette --output-dir --force --to --compression --straight-alpha
            --premultiplied --tint --salvage --clean --keep-palette --background --fix
            --extract --compose --size --dpi --image --slices --hint --json --summary
            --sha256 --quiet --max-bytes --max-pixels --max-side --max-total-pixels
            --max-images --max-work --max-unchecked --max-outputs --max-output-bytes --jobs
            --vector --sandbox --explain --list-codes --help --version'
        ;;
    esac
    local last=${word##*,}
    mapfile -t COMPREPLY < <(compgen -P "${word%"$last"}" -W "$choices" -- "$last")
}
complete -o default -F _rle_convert rle-convert
