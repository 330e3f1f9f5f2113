;;; tidalpy-display.el --- What tidalpy shows in Emacs  -*- lexical-binding: t; -*-

;;; Commentary:

;; The flash of a sent block, errors at their lines, the words that sound, and the log.

;;; Code:

(require 'seq)
(require 'tidalpy-connection)

(defface tidalpy-light '((t :inverse-video t :weight bold))
  "A word whose event is sounding."
  :group 'tidalpy)

(defface tidalpy-flash '((t :inherit highlight :extend t))
  "Code that has just been sent."
  :group 'tidalpy)

(defface tidalpy-error '((t :inherit error :underline t))
  "The code at fault."
  :group 'tidalpy)

(defface tidalpy-error-text '((t :inherit error :slant italic))
  "The message of an error, after its line."
  :group 'tidalpy)

(defcustom tidalpy-flash-seconds 0.2
  "How long sent code flashes."
  :type 'number
  :group 'tidalpy)

(defcustom tidalpy-light-delay 0.0
  "Seconds by which to delay the lights, or if negative to advance them.
Use it to allow for a slow sound card or projector."
  :type 'number
  :group 'tidalpy)

(defconst tidalpy--log-size 200000)
(defconst tidalpy--skew-samples 8)

(defvar tidalpy--skews nil "Our clock less tidalpy's, as each of the latest plans arrived.")

(defvar-local tidalpy--frames nil "What is to be lit: (TIME (BEGIN . END)...), on our clock.")
(defvar-local tidalpy--frames-version nil)
(defvar-local tidalpy--frame-timer nil)
(defvar-local tidalpy--lit nil)
(defvar-local tidalpy--error-overlays nil)

(defun tidalpy--position (line column)
  "The position at LINE and COLUMN, or the nearest there is."
  (save-excursion
    (save-restriction
      (widen)
      (goto-char (point-min))
      (forward-line (1- line))
      (min (+ (point) column) (line-end-position)))))

(defun tidalpy--bounds (range)
  "RANGE, a line and a column for each end, as (BEGIN . END)."
  (cons (tidalpy--position (nth 0 range) (nth 1 range)) (tidalpy--position (nth 2 range) (nth 3 range))))

(defun tidalpy--overlay (bounds face priority)
  "Show BOUNDS in FACE, with PRIORITY."
  (let ((overlay (make-overlay (car bounds) (cdr bounds) nil t)))
    (overlay-put overlay 'face face)
    (overlay-put overlay 'priority priority)
    overlay))

(defun tidalpy--flash (range)
  "Flash RANGE."
  (run-at-time tidalpy-flash-seconds nil #'delete-overlay (tidalpy--overlay (tidalpy--bounds range) 'tidalpy-flash 90)))

(defun tidalpy--clear-error ()
  "Remove the error that this buffer shows."
  (mapc #'delete-overlay tidalpy--error-overlays)
  (setq tidalpy--error-overlays nil))

(defun tidalpy--mark-error (failure)
  "Underline the place of FAILURE, and put its message after the line."
  (tidalpy--clear-error)
  (let-alist failure
    (let* ((end (tidalpy--position .line (buffer-size)))
           (note (tidalpy--overlay (cons (tidalpy--position .line 0) end) nil 80))
           (text (propertize (car (split-string .headline "\n")) 'face 'tidalpy-error-text)))
      (overlay-put note 'after-string (concat (propertize "  " 'cursor t) text))
      (overlay-put note 'evaporate t)
      (setq tidalpy--error-overlays
            (list note (tidalpy--overlay (tidalpy--bounds (list .line .column .line .end_column)) 'tidalpy-error 80))))))

(defun tidalpy--take-lights (plan)
  "Follow PLAN from now on, in place of the last."
  (let-alist plan
    ;; The message that was read soonest tells best how the clocks differ.
    (setq tidalpy--skews (cons (- (float-time) .now) (seq-take tidalpy--skews tidalpy--skew-samples)))
    (when (= .version (buffer-chars-modified-tick))
      (let ((bounds (vconcat (mapcar #'tidalpy--bounds .ranges)))
            (shift (+ (apply #'min tidalpy--skews) tidalpy-light-delay)))
        (setq tidalpy--frames-version .version
              tidalpy--frames (mapcar (lambda (frame)
                                        (cons (+ (car frame) shift)
                                              (mapcar (lambda (index) (aref bounds index)) (cadr frame))))
                                      .frames))
        (tidalpy--show-frame (current-buffer))))))

(defun tidalpy--show-frame (buffer)
  "Light what is due in BUFFER, and set a timer for the next change."
  (when (buffer-live-p buffer)
    (with-current-buffer buffer
      (when tidalpy--frame-timer
        (cancel-timer tidalpy--frame-timer))
      ;; After an edit the positions are stale.  What is lit moves with the text until the new plan comes.
      (when (eql tidalpy--frames-version (buffer-chars-modified-tick))
        (let (due)
          (while (and tidalpy--frames (<= (caar tidalpy--frames) (+ (float-time) 0.001)))
            (setq due (pop tidalpy--frames)))
          (when due
            (tidalpy--light (cdr due))))
        (when tidalpy--frames
          (setq tidalpy--frame-timer
                (run-at-time (- (caar tidalpy--frames) (float-time)) nil #'tidalpy--show-frame buffer)))))))

(defun tidalpy--light (all-bounds)
  "Light ALL-BOUNDS and nothing else."
  (mapc #'delete-overlay tidalpy--lit)
  (setq tidalpy--lit (mapcar (lambda (bounds) (tidalpy--overlay bounds 'tidalpy-light 100)) all-bounds)))

(defun tidalpy--darken ()
  "Put out this buffer's lights, and drop their plan."
  (setq tidalpy--frames nil)
  (tidalpy--light nil))

(defun tidalpy--log-buffer ()
  "The buffer that mirrors tidalpy's terminal."
  (or (get-buffer "*tidalpy*")
      (with-current-buffer (get-buffer-create "*tidalpy*")
        (special-mode)
        (buffer-disable-undo)
        (setq-local scroll-conservatively 101)
        (current-buffer))))

(defun tidalpy--log (text)
  "Add TEXT to the log."
  (with-current-buffer (tidalpy--log-buffer)
    (let ((inhibit-read-only t))
      (save-excursion
        (goto-char (point-max))
        (insert text)
        (delete-region (point-min) (max (point-min) (- (point-max) tidalpy--log-size)))))
    (dolist (window (get-buffer-window-list nil nil t))
      (unless (eq window (selected-window))
        (set-window-point window (point-max))))))

(provide 'tidalpy-display)
;;; tidalpy-display.el ends here
