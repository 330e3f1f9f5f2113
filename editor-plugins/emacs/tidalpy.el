;;; tidalpy.el --- Live-code music with tidalpy  -*- lexical-binding: t; -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "27.1"))
;; Keywords: languages, multimedia

;;; Commentary:

;; `tidalpy-mode' is Python mode with Tidal's keys.  It sends code to a running
;; tidalpy, starting one if need be, and lights up each word as it sounds.
;; It opens files named *.tidal.py or *.tidalpy, and Python files with the
;; comment "# tidalpy" at the start of one of their first five lines.

;;; Code:

(require 'python)
(require 'tidalpy-connection)
(require 'tidalpy-display)

(defcustom tidalpy-lights t
  "Whether words light up as they sound."
  :type 'boolean
  :group 'tidalpy)

(defconst tidalpy--answer-timeout 5)

(defvar tidalpy--last-buffer-id 0)
(defvar tidalpy--status "")
(defvar tidalpy--status-timer nil)

(defvar-local tidalpy--buffer-id nil)
(defvar-local tidalpy--synced nil "What tidalpy was last told of this buffer.")
(defvar-local tidalpy--change-end nil)

;;;; Keeping tidalpy's copy of each set up to date

(defun tidalpy--sets ()
  "The buffers that hold sets."
  (seq-filter (lambda (buffer) (buffer-local-value 'tidalpy--buffer-id buffer)) (buffer-list)))

(defun tidalpy--set (id)
  "The buffer that tidalpy knows as ID, if any."
  (seq-find (lambda (buffer) (eql id (buffer-local-value 'tidalpy--buffer-id buffer))) (tidalpy--sets)))

(defun tidalpy--place (position &optional line-key column-key)
  "The fields, LINE-KEY and COLUMN-KEY, that name POSITION in a request."
  (save-excursion
    (save-restriction
      (widen)
      (goto-char position)
      (forward-line 0)
      (list (or line-key :line) (line-number-at-pos) (or column-key :column) (- position (point))))))

(defun tidalpy--sync (&optional buffer)
  "Send the text of BUFFER, or of the current one, if it has changed."
  (when (and (tidalpy--attached-p) (or (null buffer) (buffer-live-p buffer)))
    (with-current-buffer (or buffer (current-buffer))
      (let* ((file (or buffer-file-name (format "<%s>" (buffer-name))))
             (state (list tidalpy--connection (buffer-chars-modified-tick) file tidalpy-lights)))
        (when (and tidalpy--buffer-id (not (equal state tidalpy--synced)))
          (setq tidalpy--synced state)
          (save-restriction
            (widen)
            (apply #'tidalpy--send nil "text" :buffer tidalpy--buffer-id :file file
                   :text (buffer-substring-no-properties (point-min) (point-max))
                   :version (buffer-chars-modified-tick) :lights (or (and tidalpy-lights t) :false)
                   (tidalpy--place (min (or tidalpy--change-end (point)) (point-max))))))
        (setq tidalpy--change-end nil)))))

(defun tidalpy--changed (_begin end _length)
  "Note that a change reached END, and send the text once the command is over."
  (when (tidalpy--attached-p)
    (unless tidalpy--change-end
      (run-at-time 0 nil #'tidalpy--sync (current-buffer)))
    (setq tidalpy--change-end end)))

(defun tidalpy--leave ()
  "Stop treating this buffer as a set."
  (tidalpy--darken)
  (tidalpy--clear-error)
  (when (tidalpy--attached-p)
    (tidalpy--send nil "close" :buffer tidalpy--buffer-id)))

;;;; What comes back

(defun tidalpy--say (text)
  "Show TEXT in the echo area, unless the user is typing there."
  (unless (or (active-minibuffer-window) (string-blank-p text))
    (message "%s" (truncate-string-to-width (string-trim-right text) 4000))))

(defun tidalpy--show-error (failure)
  "Show FAILURE at its line, and in the echo area."
  (let-alist failure
    (when-let* ((buffer (tidalpy--set .buffer)))
      (with-current-buffer buffer
        (tidalpy--mark-error failure)))
    (tidalpy--say (if .line (format "%s:%d: %s" (file-name-nondirectory .file) .line .headline) .headline))))

(defun tidalpy--show-result (reply)
  "Show the error in REPLY, or else its output and value.
Several lines are left to the log, if that is in sight."
  (let-alist reply
    (let ((text (string-trim-right (concat .output .value))))
      (cond (.error (tidalpy--show-error .error))
            ((and (string-match-p "\n" text) (get-buffer-window (tidalpy--log-buffer))))
            (t (tidalpy--say text)))))
  (tidalpy--ask-status))

(defun tidalpy--handle (event)
  "Act on EVENT."
  (let-alist event
    (pcase .event
      ("output" (tidalpy--log .text))
      ("notice" (if .error (tidalpy--show-error .error) (tidalpy--say .text)))
      (kind (when-let* ((buffer (tidalpy--set .buffer)))
              (with-current-buffer buffer
                (pcase kind
                  ("lights" (when tidalpy-lights (tidalpy--take-lights event)))
                  ("taken" (tidalpy--clear-error)
                   (when (= .version (buffer-chars-modified-tick))
                     (tidalpy--flash .range))))))))))

(defun tidalpy--ask-status ()
  "Bring the mode line up to date."
  (when (tidalpy--attached-p)
    (tidalpy--send (lambda (reply)
                     (let-alist reply
                       (tidalpy--set-status
                        (format "[%.5g bpm%s%s]" (* .cps 240)
                                (mapconcat (lambda (slot) (format (if (member slot .muted) " (%s)" " %s") slot))
                                           .playing "")
                                (if .busy ", running" "")))))
                   "status")))

(defun tidalpy--set-status (text)
  "Show TEXT in the mode line of each set."
  (unless (equal text tidalpy--status)
    (setq tidalpy--status text)
    (force-mode-line-update t)))

(defun tidalpy--detached ()
  "Take down all that depends on the connection."
  (when tidalpy--status-timer
    (cancel-timer tidalpy--status-timer))
  (setq tidalpy--skews nil)
  (tidalpy--set-status "")
  (dolist (buffer (tidalpy--sets))
    (with-current-buffer buffer
      (tidalpy--darken))))

(add-hook 'tidalpy--event-functions #'tidalpy--handle)
(add-hook 'tidalpy--detached-hook #'tidalpy--detached)

;;;; Commands

(defun tidalpy--attach (may-start)
  "Make sure that there is a connection.  If MAY-START, start tidalpy for it."
  (unless (tidalpy--attached-p)
    (tidalpy--detached)
    (tidalpy--connect may-start)
    ;; It has no terminal, so any trouble at start-up shows only in the log.
    (when (process-live-p tidalpy--program)
      (tidalpy-show-log))
    (setq tidalpy--status-timer (run-at-time 0 1 #'tidalpy--ask-status))
    (mapc #'tidalpy--sync (tidalpy--sets))))

;;;###autoload
(defun tidalpy-start ()
  "Attach to the tidalpy that is running, or start one.  Show its log."
  (interactive)
  (tidalpy--attach t)
  (tidalpy-show-log))

(defun tidalpy-show-log ()
  "Show all that tidalpy has printed."
  (interactive)
  (display-buffer (tidalpy--log-buffer)
                  '((display-buffer-reuse-window display-buffer-at-bottom) (window-height . 0.25)))
  (tidalpy--log ""))

(defun tidalpy-quit ()
  "Stop the music and end tidalpy."
  (interactive)
  (tidalpy--attach nil)
  (tidalpy--quit))

(defun tidalpy-detach ()
  "Let go of tidalpy, which plays on."
  (interactive)
  (when (tidalpy--attached-p)
    (delete-process tidalpy--connection)))

(defun tidalpy--run (unit &rest fields)
  "Run the UNIT of this buffer that FIELDS point at."
  (unless tidalpy--buffer-id
    (user-error "This buffer is not a set: turn on `tidalpy-mode'"))
  (tidalpy--attach t)
  (tidalpy--sync)
  (apply #'tidalpy--send #'tidalpy--show-result "run" :buffer tidalpy--buffer-id :unit unit fields))

(defun tidalpy-run-line ()
  "Run this line, with any others that it cannot run without."
  (interactive)
  (apply #'tidalpy--run "line" (tidalpy--place (point))))

(defun tidalpy-run-block ()
  "Run the lines around point, as far as blank lines outside any statement."
  (interactive)
  (apply #'tidalpy--run "block" (tidalpy--place (point))))

(defun tidalpy-run-region (begin end)
  "Run the text from BEGIN to END."
  (interactive "r")
  (apply #'tidalpy--run "region" (append (tidalpy--place begin) (tidalpy--place end :end_line :end_column)))
  (setq deactivate-mark t))

(defun tidalpy-run-buffer ()
  "Run the whole buffer."
  (interactive)
  (tidalpy--run "buffer"))

(defun tidalpy-hush ()
  "Stop any statement that is running, and silence every slot."
  (interactive)
  (tidalpy--attach nil)
  (tidalpy--send #'tidalpy--show-result "hush"))

(defun tidalpy-silence (slot)
  "Silence SLOT: the digit of the key, where 0 is 10, or the prefix argument."
  (interactive (list (cond (current-prefix-arg (prefix-numeric-value current-prefix-arg))
                           ((eql last-command-event ?0) 10)
                           ((memql last-command-event (number-sequence ?1 ?9)) (- last-command-event ?0))
                           (t (read-number "Silence slot: ")))))
  (tidalpy--attach nil)
  (tidalpy--send #'tidalpy--show-result "eval" :code (format "d%d.silence()" slot)))

(defun tidalpy-interrupt ()
  "Stop the statement that is running.  The music goes on."
  (interactive)
  (tidalpy--attach nil)
  (tidalpy--send (lambda (reply) (unless (alist-get 'stopped reply) (tidalpy--say "No statement is running")))
                 "interrupt"))

(defun tidalpy-toggle-lights ()
  "Turn the lighting of sounding words off or on."
  (interactive)
  (setq tidalpy-lights (not tidalpy-lights))
  (dolist (buffer (tidalpy--sets))
    (with-current-buffer buffer
      (tidalpy--darken)
      (tidalpy--sync))))

(defun tidalpy--ask-about-point (op)
  "Return the reply to OP for the code at point."
  (tidalpy--sync)
  (apply #'tidalpy--ask tidalpy--answer-timeout op :buffer tidalpy--buffer-id (tidalpy--place (point))))

(defun tidalpy-help (&optional topic)
  "Explain the function at point.  With a prefix argument, ask for a TOPIC."
  (interactive (list (and current-prefix-arg (read-string "Help on: "))))
  (tidalpy--attach t)
  (let ((reply (if topic (tidalpy--ask tidalpy--answer-timeout "help" :topic topic) (tidalpy--ask-about-point "help"))))
    (with-help-window "*tidalpy help*"
      (princ (or (alist-get 'text reply) "tidalpy gave no answer.")))))

(defun tidalpy-completion-at-point ()
  "Complete a function, method, argument or sound from the running tidalpy."
  (let-alist (and (tidalpy--attached-p) (tidalpy--ask-about-point "complete"))
    (when .candidates
      (let ((notes (mapcar (lambda (candidate)
                             (let-alist candidate (cons .text (if (string-empty-p .summary) .kind .summary))))
                           .candidates)))
        (list (- (point) (length .prefix)) (point) (mapcar #'car notes)
              :annotation-function (lambda (text) (concat "  " (cdr (assoc text notes)))))))))

;;;; The mode

(defvar tidalpy-mode-map
  (let ((map (make-sparse-keymap)))
    (dolist (binding '(("C-c C-s" . tidalpy-start) ("C-c C-q" . tidalpy-quit) ("C-c C-v" . tidalpy-show-log)
                       ("C-c C-c" . tidalpy-run-line) ("C-c C-e" . tidalpy-run-block)
                       ("C-<return>" . tidalpy-run-block) ("C-c C-r" . tidalpy-run-region)
                       ("C-c C-l" . tidalpy-run-buffer) ("C-c C-h" . tidalpy-hush) ("C-c C-n" . tidalpy-silence)
                       ("C-c C-i" . tidalpy-interrupt) ("C-c C-d" . tidalpy-help)))
      (define-key map (kbd (car binding)) (cdr binding)))
    (dotimes (digit 10)
      (define-key map (kbd (format "C-c %d" digit)) #'tidalpy-silence))
    map))

;;;###autoload
(define-derived-mode tidalpy-mode python-mode "Tidalpy"
  "Perform a tidalpy set.

\\{tidalpy-mode-map}"
  (setq tidalpy--buffer-id (setq tidalpy--last-buffer-id (1+ tidalpy--last-buffer-id))
        mode-line-process 'tidalpy--status)
  (setq-local completion-at-point-functions (list #'tidalpy-completion-at-point t))
  (add-hook 'after-change-functions #'tidalpy--changed nil t)
  (add-hook 'kill-buffer-hook #'tidalpy--leave nil t)
  (add-hook 'change-major-mode-hook #'tidalpy--leave nil t)
  (tidalpy--sync))

;;;###autoload
(progn
  (defun tidalpy-detect ()
    "Turn on `tidalpy-mode' if the file's name, or a comment, marks a set."
    (let ((case-fold-search t))
      (when (and buffer-file-name
                 (not (derived-mode-p 'tidalpy-mode))
                 (or (string-match-p "\\.tidal\\.?py\\'" buffer-file-name)
                     (and (string-match-p "\\.py\\'" buffer-file-name)
                          (save-excursion
                            (goto-char (point-min))
                            (looking-at-p "\\(?:.*\n\\)\\{0,4\\}# *tidalpy\\b")))))
        (tidalpy-mode))))
  ;; In the lists of modes, Python's own entries would win over ours.
  (add-hook 'find-file-hook #'tidalpy-detect))

(provide 'tidalpy)
;;; tidalpy.el ends here
