;;; What a user does with model.irta, through Eglot.  -*- lexical-binding: t -*-

(package-initialize)
(require 'eglot)
(prefer-coding-system 'utf-8)
(setq eglot-sync-connect t
      eglot-connect-timeout 180
      jsonrpc-default-request-timeout 180
      eglot-confirm-server-initiated-edits nil
      last-nonmenu-event ?\r
      ;; The fix that pins the guard if there is one, or else the first.
      completing-read-function (lambda (_prompt choices &rest _)
                                 (car (or (all-completions "Pin" choices) (all-completions "" choices)))))

(defun wait-for (what condition)
  (with-timeout (180 (error "Gave up waiting for %s" what))
    (while (not (funcall condition))
      (eglot--signal-textDocument/didChange)
      (flymake-start)
      (accept-process-output nil 0.05))))

(defun act (kind)
  (let ((before (buffer-string)))
    (eglot-code-actions (point) (point) kind t)
    (when (equal before (buffer-string)) (error "%s changed nothing" kind))))

(find-file "model.irta")
;; `eglot-ensure' connects after the next command, and batch mode runs none.
(run-hooks 'post-command-hook)

(wait-for "the squiggle" #'flymake-diagnostics)
(let ((found (car (flymake-diagnostics))))
  (cl-assert (string-search "[a@0.5]" (flymake-diagnostic-text found)))
  (goto-char (flymake-diagnostic-beg found)))
(act "quickfix")
(wait-for "the squiggle to go" (lambda () (not (flymake-diagnostics))))

(goto-char (point-min))
(search-forward "automaton ")
(eglot-rename "Renamed")
(act "refactor.rewrite.determinize")
(save-buffer)
(eglot-shutdown (eglot-current-server) nil 180)
