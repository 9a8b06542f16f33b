# Completion for rle-validate.
_rle_validate() {
    local word=$2 previous=$3 choices
    # Bash makes a word of the "=" between a flag and its value.
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $word == = ]] && word=
    COMPREPLY=()
    case $previous in
    --deny | --allow | --explain) choices=$("$1" --list-codes 2>/dev/null | cut -d ' ' -f 1) ;;
    --format) choices='rle-dib bmp dib avi utah tbmp pe mohawk' ;;
    -j | --jobs | --max-bytes | --max-pixels | --max-side | \
        --max-total-pixels | --max-images | --max-work | --max-unchecked)
        compopt +o default
        return
        ;;
    --sandbox) choices='auto require off' ;;
    *)
        [[ $word == -* ]] || return
        choices='--strict --deny --allow --format --archives --skip-unsupported --palette
            --files-from --null --json --sha256 --quiet --verbose --dump --explain
            --list-codes --jobs --sandbox --help --version --max-bytes --max-pixels
            --max-side --max-total-pixels --max-images --max-work --max-unchecked'
        ;;
    esac
    local last=${word##*,}
    mapfile -t COMPREPLY < <(compgen -P "${word%"$last"}" -W "$choices" -- "$last")
}
complete -o default -F _rle_validate rle-validate
