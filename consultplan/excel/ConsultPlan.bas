Option Explicit

' The buttons. Each hands over to Python through the xlwings add-in, which `consultplan setup` installs.

Private running As Boolean
Private roster As String ' the export of an import that is proposed and not yet applied

Public Sub SolveBase()
    CallPython "solve_base"
End Sub

Public Sub SolveAllScenarios()
    CallPython "solve_all"
End Sub

Public Sub CheckInputs()
    CallPython "check_inputs"
End Sub

Public Sub WriteReport()
    CallPython "report"
End Sub

Public Sub PriceThePyramid()
    CallPython "price_pyramid"
End Sub

Public Sub WhatMattersMost()
    CallPython "sensitivity"
End Sub

Public Sub AssessRisk()
    CallPython "risk"
End Sub

Public Sub IfWeAreWrong()
    CallPython "if_wrong"
End Sub

Public Sub QuickStart()
    CallPython "quick_start"
End Sub

Public Sub NextYear()
    CallPython "next_year"
End Sub

Public Sub UndoNextYear()
    CallPython "undo_next_year"
End Sub

Public Sub ImportStaff()
    Dim chosen As Variant, answer As Long
    If roster <> "" And Not running Then
        answer = MsgBox("Go on with " & roster & "?" & vbNewLine & vbNewLine & "Choose No for another file.", _
                        vbYesNoCancel, "consultplan")
        If answer = vbCancel Then Exit Sub
        If answer = vbNo Then roster = ""
    End If
    If roster = "" And Not running Then
        ' With no filter, which Excel for Mac doesn't take.
        chosen = Application.GetOpenFilename()
        If VarType(chosen) <> vbString Then Exit Sub
        roster = chosen
    End If
    CallPython "import_staff"
End Sub

Private Sub CallPython(ByVal action As String)
    Dim code As String
    If running Then
        MsgBox "consultplan is still working on your last click. The status bar shows how far it is.", vbInformation, "consultplan"
        Exit Sub
    End If
    If UnsafeLetter(ThisWorkbook.FullName) <> "" Then
        MsgBox "Python can't be started for a workbook with " & UnsafeLetter(ThisWorkbook.FullName) & " in its name " & _
               "or its folder's. Save it under a name without that, and click again.", vbExclamation, "consultplan"
        Exit Sub
    End If
    code = "import importlib.util, sys; " & _
           "importlib.util.find_spec('consultplan') or sys.exit('This Python has no consultplan. Run: consultplan setup'); " & _
           "import consultplan.macro; consultplan.macro." & action & "()"
    running = True
    On Error GoTo Failed
    ' The add-in works on the active workbook. Calling it by name needs no VBA reference.
    ThisWorkbook.Activate
    Application.Run "xlwings.xlam!RunPython", code
    running = False
    Exit Sub
Failed:
    running = False
    MsgBox "Excel can't reach Python. The xlwings add-in is missing, or your firm's security policies block it." & _
           vbNewLine & vbNewLine & "You can still go on: save and close this file, and open consultplan from the " & _
           "Start menu, or from Applications on a Mac. It has the same buttons." & vbNewLine & vbNewLine & _
           "For IT: consultplan doctor says what is wrong, and consultplan setup puts the add-in back. " & _
           "Excel said: " & Err.Description, vbExclamation, "consultplan"
End Sub

' The add-in hands the whole path to the system's shell, which would act on these.
Private Function UnsafeLetter(ByVal bookName As String) As String
    Dim unsafe As String, place As Long
    If InStr(Application.OperatingSystem, "Windows") > 0 Then
        ' A web address has % for its spaces, which name no variable.
        If InStr(bookName, "://") > 0 Then bookName = ThisWorkbook.Name
        If InStr(bookName, "%") <> InStrRev(bookName, "%") Then UnsafeLetter = "%"
        Exit Function
    End If
    unsafe = "$`|\" & Chr(34)
    For place = 1 To Len(unsafe)
        If InStr(bookName, Mid(unsafe, place, 1)) > 0 Then UnsafeLetter = Mid(unsafe, place, 1)
    Next place
End Function

' Python calls the rest, for what xlwings can't do on both Windows and a Mac.

Public Sub DressSheet(ByVal sheetName As String, ByVal tabColour As Long, ByVal freezeHeader As Boolean)
    ' An error here would open the VBA debugger over a finished solve.
    On Error Resume Next
    With ThisWorkbook.Worksheets(sheetName)
        .Tab.Color = tabColour
        .PageSetup.Zoom = False
        .PageSetup.FitToPagesWide = 1
        .PageSetup.FitToPagesTall = False
        .Activate
    End With
    If ActiveWorkbook.Name <> ThisWorkbook.Name Or ActiveSheet.Name <> sheetName Then Exit Sub
    ActiveWindow.DisplayGridlines = False
    If freezeHeader Then
        ActiveWindow.SplitRow = 1
        ActiveWindow.FreezePanes = True
    End If
End Sub

' Orders are joined by |, and the fields of each by ~. Returns how many were carried out.
' From VBA a number format is always read in US notation. From Python it is read in the user's own.
Public Function FormatSheet(ByVal sheetName As String, ByVal orders As String) As Long
    Dim entry As Variant, field() As String, done As Long
    On Error GoTo Failed
    For Each entry In Split(orders, "|")
        field = Split(entry, "~")
        With ThisWorkbook.Worksheets(sheetName).Range(field(0))
            If field(1) <> "" Then .NumberFormat = field(1)
            If field(2) <> "" Then .Font.Color = CLng(field(2))
            If field(3) <> "" Then .Interior.Color = CLng(field(3))
            If field(4) <> "" Then .Font.Bold = True
            If field(5) <> "" Then .Font.Size = Val(field(5))
            If field(6) <> "" Then .HorizontalAlignment = CLng(field(6))
            If field(8) <> "" Then .ColumnWidth = Val(field(8))
        End With
        done = done + 1
    Next entry
Failed:
    FormatSheet = done
End Function

Public Function WorkbookPath() As String
    WorkbookPath = ThisWorkbook.FullName
End Function

Public Function ChosenRoster() As String
    ChosenRoster = roster
End Function

Public Sub ForgetRoster()
    roster = ""
End Sub

Public Sub OfferList(ByVal sheetName As String, ByVal cellRange As String, ByVal source As String)
    On Error Resume Next
    With ThisWorkbook.Worksheets(sheetName).Range(cellRange).Validation
        .Delete
        .Add Type:=3, Formula1:=source ' 3 is a list
        .ShowError = False
    End With
End Sub

Public Function SetNumberFormat(ByVal sheetName As String, ByVal cellRange As String, ByVal code As String) As Boolean
    On Error Resume Next
    ThisWorkbook.Worksheets(sheetName).Range(cellRange).NumberFormat = code
    SetNumberFormat = (Err.Number = 0)
End Function

Public Function LastRow(ByVal sheetName As String) As Long
    LastRow = LastFilled(ThisWorkbook.Worksheets(sheetName), True)
End Function

Public Function LastColumn(ByVal sheetName As String) As Long
    LastColumn = LastFilled(ThisWorkbook.Worksheets(sheetName), False)
End Function

' By halving with CountA, which unlike Find and End sees filtered rows too.
Private Function LastFilled(ByVal target As Worksheet, ByVal byRow As Boolean) As Long
    Dim low As Long, high As Long, middle As Long
    Dim first As Range, corner As Range
    Set corner = target.Cells(target.Rows.Count, target.Columns.Count)
    low = 1
    If byRow Then high = corner.Row Else high = corner.Column
    Do While low < high
        middle = (low + high + 1) \ 2
        If byRow Then Set first = target.Cells(middle, 1) Else Set first = target.Cells(1, middle)
        If Application.WorksheetFunction.CountA(target.Range(first, corner)) > 0 Then
            low = middle
        Else
            high = middle - 1
        End If
    Loop
    LastFilled = low
End Function
