{-# LANGUAGE OverloadedStrings #-}
-- Tidal's side of benchmarks/query.py, which fills in the workloads.
import Control.DeepSeq (deepseq)
import Control.Exception (evaluate)
import Control.Monad (forM_)
import Data.List (foldl')
import Sound.Tidal.Context
import System.CPUTime (getCPUTime)
import System.Environment (getArgs)

workloads :: [(String, ControlPattern)]
workloads = [{- WORKLOADS -}]

onsets :: ControlPattern -> Integer -> Integer -> Int
onsets p cycles windows = foldl' count 0 [e | i <- [0 .. cycles * windows - 1], e <- window i]
  where
    window i = filter eventHasOnset (queryArc p (Arc (i % windows) ((i + 1) % windows)))
    count total e = whole e `deepseq` value e `deepseq` total + 1

main :: IO ()
main = do
  cycles : windowCounts <- map read <$> getArgs
  forM_ workloads $ \(name, p) -> forM_ windowCounts $ \windows -> do
    before <- getCPUTime
    events <- evaluate (onsets p cycles windows)
    after <- getCPUTime
    putStrLn (unwords [name, show windows, show events, show (fromIntegral (after - before) / 1e12 :: Double)])
